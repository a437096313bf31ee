/** A key or hash as `0x` and 64 lower-case hex digits, from text in any case, with or without `0x` or spaces around it. */
export function readBytes32(text: unknown): string | undefined {
  const digits = typeof text === "string" ? /^(?:0x)?([0-9a-f]{64})$/i.exec(text.trim())?.[1] : undefined;
  return digits === undefined ? undefined : `0x${digits.toLowerCase()}`;
}
