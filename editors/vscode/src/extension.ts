import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { Connection } from "./connection";
import { JavaClasspath } from "./javaClasspath";
import { StatusItem } from "./status";

let connection: Connection | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Tenure", { log: true });
  const status = new StatusItem();
  const classpath = new JavaClasspath(log);
  const server = new Connection(context.extensionPath, log, status, classpath);
  connection = server;
  context.subscriptions.push(
    log,
    status,
    classpath,
    ...registerCommands(server, log),
    classpath.onDidChange(() => server.sendSettings()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("tenure.server")) {
        await server.restart();
      } else if (change.affectsConfiguration("tenure")) {
        await server.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
