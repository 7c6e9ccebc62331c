import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

/** `npm test` runs in the extension's folder. */
const REPOSITORY = path.resolve("../..");
const SCREENSHOTS = path.join(REPOSITORY, "target/screenshots");
const MENU_ATTEMPTS = 10;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.enableExperiments": false,
  "telemetry.telemetryLevel": "off",
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
};

/** Real VS Code in Chromium, with a fresh profile, the packaged extension and a copy of the test workspaces. */
export class Editor {
  private constructor(
    readonly page: Page,
    private readonly browser: Browser,
    private readonly server: ChildProcess,
    private readonly url: string,
    private readonly scratch: string,
  ) {}

  static async launch(): Promise<Editor> {
    const run = (file: string, ...args: string[]) => execFileSync(file, args, { encoding: "utf8" }).trim();
    const codeServer = run("test/install-code-server");
    const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "tenure-vscode-"));
    fs.cpSync(path.join(REPOSITORY, "test-workspaces"), path.join(scratch, "workspaces"), { recursive: true });
    fs.mkdirSync(path.join(scratch, "data/User"), { recursive: true });
    fs.writeFileSync(path.join(scratch, "data/User/settings.json"), JSON.stringify(SETTINGS));
    fs.writeFileSync(path.join(scratch, "config.yaml"), "auth: none\n");

    const env = { PATH: process.env.PATH, HOME: path.join(scratch, "home"), EXTENSIONS_GALLERY: "{}" };
    const profile = [
      path.join(codeServer, "out/node/entry.js"),
      `--config=${scratch}/config.yaml`,
      `--user-data-dir=${scratch}/data`,
      `--extensions-dir=${scratch}/extensions`,
    ];
    execFileSync(process.execPath, [...profile, "--install-extension", path.resolve("tenure.vsix")], { env });
    const quiet = ["--disable-workspace-trust", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const server = spawn(process.execPath, [...profile, "--bind-addr=127.0.0.1:0", ...quiet], { env, detached: true });
    process.on("exit", () => killGroup(server));
    const url = await listeningAddress(server);

    const browser = await chromium.launch({
      executablePath: run("sh", "-c", "command -v chromium"),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const page = await browser.newPage({ viewport: { width: 1280, height: 680 }, locale: "en-US" });
    page.setDefaultTimeout(60_000);
    return new Editor(page, browser, server, url, scratch);
  }

  async close(): Promise<void> {
    await this.browser.close();
    killGroup(this.server);
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Opens a test workspace at one of its files. */
  async openWorkspace(name: string, file: string, settings: object = {}): Promise<void> {
    const folder = path.join(this.scratch, "workspaces", name);
    fs.mkdirSync(path.join(folder, ".vscode"), { recursive: true });
    fs.writeFileSync(path.join(folder, ".vscode/settings.json"), JSON.stringify(settings));
    await this.page.goto(`${this.url}/?folder=${encodeURIComponent(folder)}`);
    await this.page.getByRole("treeitem").first().waitFor();
    await this.openFile(file);
  }

  async openFile(name: string): Promise<void> {
    await this.pick("Control+P", name, name);
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }

  async command(title: string): Promise<void> {
    await this.pick("F1", `>${title}`, title);
  }

  /** Puts the cursor at the start of the text's first occurrence. */
  async moveTo(text: string): Promise<void> {
    await this.page.locator(".editor-group-container.active .view-line").first().click();
    await this.press("Control+Home", "Control+F");
    await this.page.locator(".find-widget.visible textarea").first().fill(text);
    await this.page.locator(".currentFindMatch").waitFor({ state: "attached" });
    await this.press("Escape", "ArrowLeft");
  }

  async applyAction(title: RegExp, screenshot?: string): Promise<void> {
    await this.openActionMenu();
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await action.waitFor();
    // The menu ignores the pointer until it has moved.
    await action.hover({ force: true });
    if (screenshot) {
      await this.screenshot(screenshot);
    }
    await action.click({ force: true });
  }

  /** VS Code also asks for actions itself, often while it starts, and then drops the answer to the keystroke. */
  private async openActionMenu(): Promise<void> {
    const menu = this.page.locator(".action-widget");
    const refusal = this.page.locator(".monaco-editor-overlaymessage", { hasText: "No code actions" });
    for (let attempt = 0; attempt < MENU_ATTEMPTS; attempt++) {
      await this.press("Control+.");
      await menu.or(refusal).first().waitFor();
      if (await menu.isVisible()) {
        return;
      }
      await this.press("Escape");
      await refusal.first().waitFor({ state: "detached" });
    }
    throw new Error(`no code actions were offered in ${String(MENU_ATTEMPTS)} attempts`);
  }

  line(text: string | RegExp): Locator {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  problem(text: string): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text }).first();
  }

  status(text: string | RegExp): Locator {
    return this.page.locator(".statusbar-item", { hasText: text }).first();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: path.join(SCREENSHOTS, `vscode-${name}.png`) });
  }

  private async pick(key: string, typed: string, label: string): Promise<void> {
    await this.press(key);
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }
}

function listeningAddress(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let log = "";
    const read = (chunk: Buffer) => {
      log += chunk.toString();
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (address) {
        resolve(address);
      }
    };
    server.stdout?.on("data", read);
    server.stderr?.on("data", read);
    server.on("exit", () => reject(new Error(`code-server ended:\n${log}`)));
  });
}

/** The server was started as the leader of its own group, which holds its extension host and Tenure. */
function killGroup(server: ChildProcess): void {
  if (server.pid !== undefined && server.exitCode === null && server.signalCode === null) {
    process.kill(-server.pid, "SIGKILL");
  }
}
