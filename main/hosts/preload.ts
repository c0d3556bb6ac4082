/** Runs in the desktop window's sandbox before the page. It gives the page the one thing that the API cannot. */
import { contextBridge, webUtils } from 'electron';
import { DESKTOP_BRIDGE, type DesktopBridge } from '../../app/view/desktop-bridge.ts';

const bridge: DesktopBridge<File> = { pathOf: (file) => webUtils.getPathForFile(file) };
contextBridge.exposeInMainWorld(DESKTOP_BRIDGE, bridge);
