import * as vscode from 'vscode';
import type { Location } from 'vscode-languageclient';
import { editorOf, reveal, toLocation } from './places';
import type { Server } from './server';

/** A click on a member of a set in a hover. The link names the member, so the places are never stale. */
export async function showContributors(server: Server, member: object): Promise<void> {
  const locations = ((await server.request<Location[]>('grammar/contributors', member)) ?? []).map(toLocation);
  const [first] = locations;
  if (first === undefined) {
    vscode.window.setStatusBarMessage('That token is no longer in the set.', 4000);
  } else if (locations.length === 1) {
    await reveal(first);
  } else {
    // The hover would cover the list. Older versions lack this command, and only look less tidy.
    await vscode.commands.executeCommand('editor.action.hideHover').then(undefined, () => undefined);
    // The list opens below the hovered line. The cursor may be pages away from that.
    const hovered = server.lastHover?.uri.toString() === first.uri.toString() ? server.lastHover.range.start : undefined;
    const anchor = hovered ?? editorOf(first.uri)?.selection.active ?? first.range.start;
    await vscode.commands.executeCommand('editor.action.peekLocations', first.uri, anchor, locations, 'peek');
  }
}
