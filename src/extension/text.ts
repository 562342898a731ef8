/** Notifications render [links](…) and labels render $(icons). A zero-width space keeps a user's text as text. */
export const plain = (text: string): string => text.replace(/(\]|\$)\(/g, "$1\u200b(");
