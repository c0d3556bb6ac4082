// The installed desktop app starts here, inside app.asar. Worker threads and native modules need real files,
// so the program is run from the unpacked copy, where everything that it finds beside itself is one.
const program = new URL('../dist/desktop.js', import.meta.url).href;
await import(program.replace(/\/app\.asar\/dist\/desktop\.js$/, '/app.asar.unpacked/dist/desktop.js'));
