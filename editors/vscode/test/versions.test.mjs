// Other versions of a file than the one in the editor, in real VS Code: that of a commit, and the saved one.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { screenshot, shows } from './support/browser.mjs';
import { VsCode } from './support/vscode.mjs';

const code = new VsCode();
code.settings = { ...code.settings, 'files.encoding': 'windows1251', 'files.associations': { '*.g4': 'grammar' }, 'git.openRepositoryInParentFolders': 'never' };

/** `S -> да | нет` in Windows-1251. */
const CYRILLIC = Buffer.from('S -> \xe4\xe0 | \xed\xe5\xf2\n', 'latin1');

/** Since the commit, the rule of `Words.g4` has been renamed. */
function commitAndGoOn(folder) {
  const git = (...args) => execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd: folder, stdio: 'pipe' });
  [['init'], ['add', '.'], ['commit', '-m', 'Start']].forEach((args) => git(...args));
  fs.writeFileSync(path.join(folder, 'Main.g4'), 'grammar Main;\nimport Words;\ns : name EOF ;\n');
  fs.writeFileSync(path.join(folder, 'Words.g4'), "grammar Words;\nname : 'new' ;\n");
}

before(() =>
  code.start(
    {
      'answers.grammar': CYRILLIC,
      'Main.g4': 'grammar Main;\nimport Words;\ns : word EOF ;\n',
      'Words.g4': 'grammar Words;\nimport Letters;\nword : letter ;\n',
      'Letters.g4': "grammar Letters;\nletter : 'old' ;\n",
    },
    undefined,
    commitAndGoOn,
  ),
);
after(() => code.close());

test('a file in a commit imports the files of that commit', async () => {
  await code.open('Main.g4');
  await shows(code.status, /^ANTLR/);
  await code.command('Git: Open File (HEAD)');
  await shows(code.lines, /word EOF/);
  await code.hover(': word', /FIRST.*old/s);
  await screenshot(code.page, 'commit');
});

test('the saved version is read in the encoding of the settings', async () => {
  await code.open('answers.grammar');
  await shows(code.lines, /да \| нет/);
  await code.pick('F1', '>Grammar: Compare Language', 'Compare Language');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'The saved version' }).click();
  await shows(code.panel.locator('#comparison-verdict'), /The languages are the same/);
});
