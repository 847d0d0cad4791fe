import * as vscode from 'vscode';
import type { Location } from 'vscode-languageclient';
import { reveal, toLocation } from './places';

export interface Explanation {
  title: string;
  members: { title: string; steps: { location: Location; message: string }[] }[];
}

interface StepItem extends vscode.QuickPickItem {
  location?: vscode.Location;
}

/** A quick pick would draw `$(name)` as an icon. */
function asText(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

/** Lists each member's chain of reasons. Moving through the list shows each production in the editor. */
export function showExplanation({ title, members }: Explanation): void {
  const pick = vscode.window.createQuickPick<StepItem>();
  pick.title = asText(title);
  pick.placeholder = 'Choose a step to go to its production';
  pick.matchOnDetail = true;
  pick.items = members.flatMap((member) =>
    member.steps.map(({ location, message }, index) => ({
      label: index === 0 ? asText(member.title) : '$(indent) and',
      description: `line ${String(location.range.start.line + 1)}`,
      detail: asText(message),
      location: toLocation(location),
    })),
  );
  const show = (preserveFocus: boolean): void => {
    const location = pick.activeItems[0]?.location;
    if (location) void reveal(location, preserveFocus);
  };
  pick.onDidChangeActive(() => {
    show(true);
  });
  pick.onDidAccept(() => {
    show(false);
    pick.hide();
  });
  pick.onDidHide(() => {
    pick.dispose();
  });
  pick.show();
}
