/** The desktop app denies every permission, and that of the newer clipboard interface with them. */
export async function copyText(text: string): Promise<void> {
  const oncopy = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', text);
  };
  document.addEventListener('copy', oncopy);
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', oncopy);
  if (!isCopied) await navigator.clipboard.writeText(text);
}
