/** AdCP's universal macros that Ad Manager fills in when it serves. */
const MACROS = new Map([
  ['CACHEBUSTER', '%%CACHEBUSTER%%'],
  ['CLICK_URL', '%%CLICK_URL_ESC%%'],
  ['DEVICE_ID', '%%ADVERTISING_IDENTIFIER_PLAIN%%'],
  ['DEVICE_ID_TYPE', '%%ADVERTISING_IDENTIFIER_TYPE%%'],
  ['DOMAIN', '%%SITE%%'],
  ['VIDEO_ID', '%%VIDEO_ID%%'],
]);

/** Other macros stay as written. `${NAME}` is the IAB's syntax, or a script's, and not AdCP's. */
export const withMacros = (text: string): string =>
  text.replaceAll(/(?<!\$)\{([A-Z_]+)\}/g, (written, name: string) => MACROS.get(name) ?? written);
