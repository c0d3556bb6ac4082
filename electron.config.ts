import type { Configuration } from 'electron-builder';

/** electron-builder's settings. `npm run package` uses them to write `release/`. */
const config: Configuration = {
  appId: 'org.slackline.workbench',
  productName: 'Slackline',
  directories: { output: 'release', buildResources: 'resources/icons' },
  // Electron brings its own Node, and better-sqlite3 its own binaries.
  files: ['dist/**', '!node_modules/node{,/**}', '!node_modules/better-sqlite3/{deps,src}/**'],
  npmRebuild: false,
  // Worker threads load their modules, and the SQLite binary, from real files.
  asar: false,
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
  },
  linux: { target: 'AppImage', category: 'Development' },
  mac: { target: 'dmg', category: 'public.app-category.developer-tools' },
  win: { target: 'nsis' },
};

export default config;
