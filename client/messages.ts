/** Notifications turn `[text](command:...)` into a link, and labels `$(name)` into an icon; we quote the user's names. */
export function plain(text: string): string {
  return text.replaceAll('](', '] (').replaceAll('$(', '$\u200b(');
}
