import * as vscode from "vscode";

/** The parameters of the `tenure/status` notification. */
export interface ServerStatus {
  loading: boolean;
  disciplines: string[];
  files: number;
  unresolved: number;
  problems: string[];
  notes: string[];
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("tenure.status", vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = "Tenure";
    this.item.show();
  }

  show(status: ServerStatus): void {
    if (status.loading) {
      return this.showLoading();
    }
    const unresolved = status.unresolved > 0 ? [`${status.unresolved} unresolved`] : [];
    const details = [...status.disciplines, ...unresolved].join(", ");
    const icon = status.problems.length > 0 ? "warning" : "shield";
    const checked = `Checked ${status.files} ${status.files === 1 ? "file" : "files"}`;
    const tooltip = [checked, ...status.problems, ...status.notes].join("\n\n");
    this.set(`$(${icon}) Tenure${details && `: ${details}`}`, tooltip, "workbench.actions.view.problems");
  }

  showLoading(): void {
    this.set("$(sync~spin) Tenure", "Reading the project", "tenure.showLog");
  }

  showStopped(): void {
    this.set("$(error) Tenure: stopped", "Click to start the server again", "tenure.restart");
  }

  dispose(): void {
    this.item.dispose();
  }

  private set(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
  }
}
