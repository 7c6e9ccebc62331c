import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  State,
} from "vscode-languageclient/node";
import { findServer } from "./binary";
import type { JavaClasspath } from "./javaClasspath";
import type { ServerStatus, StatusItem } from "./status";

/** The running server, if there is one. */
export class Connection {
  private client: LanguageClient | undefined;
  /** Restarts take turns, so that two servers never run at once. */
  private lastRestart = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
    private readonly status: StatusItem,
    private readonly classpath: JavaClasspath,
  ) {}

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart
      .then(() => this.stop())
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(error));
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(`The server did not stop: ${String(error)}`));
  }

  async sendSettings(): Promise<void> {
    await this.lastRestart;
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, {
        settings: { tenure: this.settings() },
      });
    }
  }

  async execute<Result>(command: string, ...args: unknown[]): Promise<Result> {
    await this.lastRestart;
    if (!this.client?.isRunning()) {
      throw new Error('The server is not running. Run "Tenure: Restart Server".');
    }
    return (await this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: args })) as Result;
  }

  private async start(): Promise<void> {
    const client = new LanguageClient(
      "tenure",
      "Tenure",
      { command: findServer(this.extensionPath), args: ["server"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "java" })),
        outputChannel: this.log,
        initializationOptions: () => this.settings(),
        middleware: { workspace: { configuration: (params) => params.items.map(() => this.settings()) } },
      },
    );
    // VS Code pulls diagnostics only for files in a tab, but keeps others open too. Pushing reaches them all.
    client.getFeature("textDocument/diagnostic").fillClientCapabilities = () => {};
    // VS Code takes a file's semantic tokens from one provider alone, and ours must not displace the Java server's.
    if (vscode.extensions.getExtension("redhat.java")) {
      client.getFeature("textDocument/semanticTokens").initialize = () => {};
    }
    client.onNotification("tenure/status", (status: ServerStatus) => this.status.show(status));
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped && this.client === client) {
        this.status.showStopped();
      }
    });
    this.client = client;
    this.status.showLoading();
    await client.start();
  }

  private settings(): object {
    const settings = vscode.workspace.getConfiguration().get<{ classpath?: string[] }>("tenure") ?? {};
    return { ...settings, classpath: [...(settings.classpath ?? []), ...this.classpath.jars] };
  }

  private async reportFailure(error: unknown): Promise<void> {
    this.status.showStopped();
    const reason = error instanceof Error ? error.message : String(error);
    if (await vscode.window.showErrorMessage(`Tenure cannot start: ${reason}`, "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "tenure.server.path");
    }
  }
}
