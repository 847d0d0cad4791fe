// A narrow window shows one of the two panes at a time.

const buttons = [...document.querySelectorAll<HTMLButtonElement>('#panes button')];

export function showPane(pane: string): void {
  document.body.dataset.pane = pane;
  for (const button of buttons) button.ariaPressed = String(button.dataset.pane === pane);
}

for (const button of buttons) {
  button.addEventListener('click', () => {
    showPane(button.dataset.pane ?? '');
  });
}
