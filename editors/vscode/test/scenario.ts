import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Editor } from "./editor";

let editor: Editor;
before(async () => {
  editor = await Editor.launch();
});
after(() => editor.close());

function scenario(name: string, steps: () => Promise<void>): void {
  void test(name, async () => {
    try {
      await steps();
    } catch (error) {
      await editor.screenshot(`failed-${name.replace(/\W+/g, "-")}`);
      throw error;
    }
  });
}

scenario("startup: a wrong server path gets a message that says what to do", async () => {
  await editor.openWorkspace("shop", "Order.java", { "tenure.server.path": "/nowhere/tenure" });
  await editor.page.locator(".notification-toast", { hasText: "Correct or clear the setting" }).waitFor();
  await editor.status("Tenure: stopped").waitFor();
});

scenario("startup: the server inside the extension checks the workspace", async () => {
  await editor.openWorkspace("shop", "Order.java");
  await editor.page.locator('.statusbar-item [aria-label*="Checked 4 files"]').first().waitFor();
  const colour = (text: string) =>
    editor.line("items = new").getByText(text, { exact: true }).first().evaluate((it) => getComputedStyle(it).color);
  assert.notEqual(await colour("@Rep"), await colour("/*"));
  await editor.command("Tenure: Show Ownership Graph of This Class");
  await editor.page.locator(".tab", { hasText: "Ownership in Order" }).waitFor();
  await editor.page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("svg").waitFor();
  await editor.screenshot("graph");
  await editor.command("View: Close All Editors");
});

scenario("analysis: the leak is shown, explained and mended with a copy", async () => {
  await editor.openWorkspace("shop", "Shop.java");
  await editor.page.locator(".monaco-editor .squiggly-error").first().waitFor({ state: "attached" });
  await editor.line(/@Rep.*orders/).waitFor();

  await editor.moveTo("items().clear");
  await editor.press("Control+K", "Control+I");
  await editor.page.locator(".monaco-hover", { hasText: "read-only" }).first().waitFor();
  await editor.screenshot("error");

  await editor.press("Escape", "Control+Shift+M");
  await editor.problem("clear()").waitFor();
  await editor.moveTo("items().clear");
  await editor.applyAction(/copy/i, "quick-fix");
  await editor.problem("clear()").waitFor({ state: "detached" });
  await editor.screenshot("mended");
});

scenario("analysis: owner parameters are added to a class and carried through its uses", async () => {
  await editor.openWorkspace("stack", "Stack.java");
  await editor.line(/@Rep.*head/).waitFor();
  await editor.moveTo("Node {");
  await editor.applyAction(/Add owner parameters to .?Node/);
  await editor.line(/class\sNode\/\*</).waitFor();
  await editor.line(/Node.*\/\*<this.*head/).waitFor();
  await editor.line("@Rep").waitFor({ state: "detached" });
  await editor.page.locator('.statusbar-item [aria-label*="No Problems"]').first().waitFor();
  await editor.screenshot("owner-parameters");
});
