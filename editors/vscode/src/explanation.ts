import * as vscode from 'vscode';
import type { Location } from 'vscode-languageclient';
import { editorOf, reveal, toLocation } from './places';

export interface Explanation {
  title: string;
  /** `label` has quotation marks where `title` and `message` have backticks. An older server gives none. */
  members: { title: string; label?: string; steps: { location: Location; message: string; label?: string }[] }[];
}

interface StepItem extends vscode.QuickPickItem {
  location?: vscode.Location;
}

/** A quick pick would draw `$(name)` as an icon. */
function asText(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

/** Lists each member's chain of reasons. Moving through the list shows each production in the editor, and Escape puts it back. */
export function showExplanation({ title, members }: Explanation): void {
  const pick = vscode.window.createQuickPick<StepItem>();
  pick.title = asText(title);
  pick.placeholder = 'Choose a step to go to its production';
  pick.matchOnDetail = true;
  pick.items = members.flatMap((member) =>
    member.steps.map(({ location, message, label }, index) => ({
      label: index === 0 ? asText(member.label ?? member.title) : '$(indent) and',
      description: `line ${String(location.range.start.line + 1)}`,
      detail: asText(label ?? message),
      location: toLocation(location),
    })),
  );
  const place = pick.items[0]?.location;
  const editor = place && editorOf(place.uri);
  const before = editor && { selections: editor.selections, visible: editor.visibleRanges[0] };
  let isAccepted = false;
  pick.onDidChangeActive(([item]) => {
    if (!editor || !item?.location) return;
    const { range } = item.location;
    editor.selection = new vscode.Selection(range.end, range.start);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  });
  pick.onDidAccept(() => {
    const location = pick.activeItems[0]?.location;
    isAccepted = location !== undefined;
    if (location) void reveal(location);
    pick.hide();
  });
  pick.onDidHide(() => {
    if (editor && before && !isAccepted) {
      editor.selections = before.selections;
      const isScrolled = before.visible && !editor.visibleRanges[0]?.start.isEqual(before.visible.start);
      if (before.visible && isScrolled) editor.revealRange(before.visible, vscode.TextEditorRevealType.InCenter);
    }
    pick.dispose();
  });
  pick.show();
}
