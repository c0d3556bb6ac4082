export const STYLE = `
body { max-width: 1080px; margin: 32px auto; padding: 0 20px; color: #1d232b; background: #fff; font: 14px/1.45 system-ui, sans-serif }
h1 { margin: 0; font-size: 24px; overflow-wrap: anywhere }
h2 { margin: 32px 0 10px; font-size: 16px }
p { margin: 6px 0; color: #525c68 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 12px 3px 0; border-bottom: 1px solid #e4e7eb; text-align: left }
th { color: #525c68; font-weight: 600 }
.number { text-align: right; white-space: nowrap }
.name { font: 12.5px ui-monospace, monospace; overflow-wrap: anywhere }
.better { color: #0b62a4 }
.worse { color: #b3400b }
.verdict { margin-top: 14px; font-size: 16px; font-weight: 600 }
.pairs tr:nth-child(even) td { border-bottom: 0; color: #525c68 }
th.number { white-space: normal }
td { vertical-align: baseline }
details { margin-top: 10px }
summary { cursor: pointer }
.nets { columns: 220px; margin: 6px 0; padding: 0; list-style: none }
.row { display: grid; grid-template-columns: repeat(auto-fit, minmax(280px, 1fr)); gap: 20px; align-items: start }
figure { margin: 0; break-inside: avoid }
figcaption { margin-bottom: 4px; font-weight: 600 }
svg { display: block; width: 100%; max-height: 520px }
text { fill: #525c68; font-size: 11px }
.grid { stroke: #e4e7eb }
.zero { stroke: #1d232b; stroke-dasharray: 3 3 }
.before { fill: #a9b1bb }
.after { fill: #0b62a4 }
.die { background: #f6f7f9; outline: 1px solid #d3d8de; shape-rendering: crispEdges }
.blockage { fill: #e8eaee }
.macro { fill: #b4bbc5 }
.key { display: inline-block; width: 10px; height: 10px; margin: 0 5px 0 14px }
`;
