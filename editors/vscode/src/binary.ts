import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** The server named in the settings, else the one inside the extension, else the one on PATH. */
export function findServer(extensionPath: string): string {
  const settings = vscode.workspace.getConfiguration("tenure");
  const trusted = vscode.workspace.isTrusted;
  const named = trusted ? settings.get<string>("server.path") : settings.inspect<string>("server.path")?.globalValue;
  if (named) {
    const found = candidates(named, trusted).find(isExecutable);
    if (!found) {
      throw new Error(`there is no program at "${named}". Correct or clear the setting tenure.server.path.`);
    }
    return found;
  }

  const bundled = path.join(extensionPath, "server", `tenure${SUFFIX}`);
  const found = [bundled, ...candidates("tenure", trusted)].find(isExecutable);
  if (!found) {
    throw new Error(
      'the server is missing. Run "cargo install --locked --path server/tenure" in the Tenure sources, ' +
        "or set tenure.server.path to a tenure binary.",
    );
  }
  return found;
}

/** Only absolute paths, so that an untrusted working directory is never searched. */
function candidates(name: string, trusted: boolean): string[] {
  const expanded = name.replace(/^~(?=[/\\])/, () => os.homedir());
  if (path.isAbsolute(expanded)) {
    return [expanded, expanded + SUFFIX];
  }
  const workspace = trusted ? (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath) : [];
  const folders = path.basename(name) === name ? (process.env.PATH ?? "").split(path.delimiter) : workspace;
  const relative = name.replace("${workspaceFolder}", ".");
  return folders
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => [path.join(folder, relative), path.join(folder, relative + SUFFIX)]);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
