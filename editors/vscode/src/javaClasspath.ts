import * as vscode from "vscode";

/** What is used of the Red Hat Java extension's API. */
interface JavaApi {
  serverReady(): Promise<boolean>;
  getClasspaths(project: string, options: { scope: "test" }): Promise<{ classpaths: string[]; modulepaths: string[] }>;
  onDidClasspathUpdate: vscode.Event<unknown>;
  onDidProjectsImport: vscode.Event<unknown>;
}

/** The jars that the Red Hat Java extension has resolved, where it is installed. Tenure does not wait for them. */
export class JavaClasspath implements vscode.Disposable {
  jars: string[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable[] = [this.changed];

  constructor(private readonly log: vscode.LogOutputChannel) {
    this.follow().catch((error: unknown) => this.warn(error));
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async follow(): Promise<void> {
    const java = await vscode.extensions.getExtension<JavaApi>("redhat.java")?.activate();
    if (!java) {
      return;
    }
    await java.serverReady();
    const update = () => this.update(java).catch((error: unknown) => this.warn(error));
    this.subscriptions.push(java.onDidClasspathUpdate(update), java.onDidProjectsImport(update));
    await update();
  }

  private async update(java: JavaApi): Promise<void> {
    const projects = await vscode.commands.executeCommand<string[]>(
      "java.execute.workspaceCommand",
      "java.project.getAll",
    );
    const results = await Promise.allSettled(projects.map((project) => java.getClasspaths(project, { scope: "test" })));
    const entries = results.flatMap((result) =>
      result.status === "fulfilled" ? [...result.value.classpaths, ...result.value.modulepaths] : [],
    );
    // The class folders hold the workspace's own classes, which Tenure reads as source.
    this.jars = [...new Set(entries.filter((entry) => entry.endsWith(".jar")))];
    this.changed.fire();
  }

  private warn(error: unknown): void {
    this.log.warn(`The Java extension gave no classpath: ${String(error)}`);
  }
}
