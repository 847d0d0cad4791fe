// Prints the tree that Lezer's own JSON parser makes of a file. It is the peer in ../bench/text_speed.py.
import { readFileSync } from 'node:fs';

import { parser } from '@lezer/json';

console.log(parser.configure({ strict: true }).parse(readFileSync(process.argv[2], 'utf8')).toString());
