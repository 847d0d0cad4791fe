// Bytes as text that can stand in a script element. Five characters hold four bytes, where base64 would take a fifteenth more.

const FIRST = '('.charCodeAt(0);

/** This one could end the element, so the digits go round it. */
const SKIPPED = '<'.charCodeAt(0);

/** The last group is filled with zeros, and a digit at the end says how many. @param {Uint8Array} bytes */
export function encode(bytes) {
  const groups = Math.ceil(bytes.length / 4);
  const [padded, codes] = [new Uint8Array(4 * groups), new Uint8Array(5 * groups)];
  padded.set(bytes);
  const words = new DataView(padded.buffer);
  for (let group = 0; group < groups; group++) {
    for (let place = 4, word = words.getUint32(4 * group); place >= 0; place--, word = Math.floor(word / 85)) {
      const code = FIRST + (word % 85);
      codes[5 * group + place] = code < SKIPPED ? code : code + 1;
    }
  }
  return new TextDecoder().decode(codes) + String(padded.length - bytes.length);
}

/** @param {string} text */
export function decode(text) {
  const groups = (text.length - 1) / 5;
  const words = new DataView(new ArrayBuffer(4 * groups));
  for (let group = 0, at = 0; group < groups; group++) {
    let word = 0;
    for (let place = 0; place < 5; place++) {
      const code = text.charCodeAt(at++);
      word = word * 85 + code - FIRST - (code > SKIPPED ? 1 : 0);
    }
    words.setUint32(4 * group, word);
  }
  return new Uint8Array(words.buffer, 0, 4 * groups - Number(text.at(-1)));
}
