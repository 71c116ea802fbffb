/** The text of a file, however it was saved. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}
