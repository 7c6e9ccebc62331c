import * as vscode from "vscode";
import type { Connection } from "./connection";

export function registerCommands(server: Connection, log: vscode.OutputChannel): vscode.Disposable[] {
  const commands: Record<string, () => unknown> = {
    restart: () => server.restart(),
    showLog: () => log.show(),
    writeInferredInFile: () => writeInferred(server, activeJavaFile()),
    writeInferredInWorkspace: () => writeInferred(server),
    showAudit: () => showAudit(server),
    hideAudit: () => server.execute("tenure.audit", false),
    graphClass: () => showGraph(server, "class"),
    graphPackage: () => showGraph(server, "package"),
  };
  return Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`tenure.${name}`, run));
}

function activeJavaFile(): string {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "java") {
    throw new Error("Open a Java file first.");
  }
  return document.uri.toString();
}

async function writeInferred(server: Connection, ...file: string[]): Promise<void> {
  const { files } = await server.execute<{ files: number }>("tenure.writeInferred", ...file);
  if (files === 0) {
    void vscode.window.showInformationMessage("Tenure has nothing to write: the rest is the default.");
  }
}

async function showAudit(server: Connection): Promise<void> {
  const { findings } = await server.execute<{ findings: unknown[] }>("tenure.audit", true);
  if (findings.length === 0) {
    void vscode.window.showInformationMessage("Tenure found no private state that gets out of its object.");
  } else {
    await vscode.commands.executeCommand("workbench.action.problems.focus");
  }
}

async function showGraph(server: Connection, scope: "class" | "package"): Promise<void> {
  const graph = await server.execute<{ title: string; html: string }>("tenure.graph", activeJavaFile(), scope);
  const options = { enableFindWidget: true, localResourceRoots: [] };
  const panel = vscode.window.createWebviewPanel("tenure.graph", graph.title, vscode.ViewColumn.Beside, options);
  panel.webview.html = graph.html;
}
