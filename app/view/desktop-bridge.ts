/** The global under which the desktop app's page finds the bridge. A browser's page has none. */
export const DESKTOP_BRIDGE = 'slacklineDesktop';

export interface DesktopBridge<DroppedFile> {
  /** Where a dropped file or folder is on the disk. Empty for one that is not on it, such as a mail attachment. */
  pathOf(file: DroppedFile): string;
}
