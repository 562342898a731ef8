// Small files of every format, put together here from their specifications.
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";

export const market = (text) => `%%MatrixMarket ${text.replaceAll("/", "\n")}\n`;

export function npy(type, shape, data, byColumns = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${byColumns ? "True" : "False"}, 'shape': (${shape.join(", ")}), }\n`;
  return Buffer.concat([
    Buffer.from("\x93NUMPY\x01\0", "latin1"),
    Buffer.of(header.length, 0),
    Buffer.from(header),
    Buffer.from(data.buffer),
  ]);
}

export const zip = (files) =>
  zipSync(Object.fromEntries(Object.keys(files).map((name) => [name, Buffer.from(files[name])])));

export function sparseNpz(format, shape, data, dataShape, indexArrays) {
  const integers = (values) => npy("<i4", [values.length], Int32Array.from(values));
  return zip({
    "format.npy": npy("|S3", [], new TextEncoder().encode(format)),
    "shape.npy": integers(shape),
    "data.npy": npy("<f8", dataShape, Float64Array.from(data)),
    ...Object.fromEntries(Object.keys(indexArrays).map((name) => [`${name}.npy`, integers(indexArrays[name])])),
  });
}

export function mat4(name, code, rows, cols, values) {
  const head = Int32Array.of(code, rows, cols, 0, name.length + 1);
  return Buffer.concat([
    Buffer.from(head.buffer),
    Buffer.from(`${name}\0`),
    Buffer.from(Float64Array.from(values).buffer),
  ]);
}

export function tar(files) {
  const blocks = Object.keys(files).flatMap((name) => {
    const [head, data] = [Buffer.alloc(512), Buffer.from(files[name])];
    head.write(name);
    head.write(data.length.toString(8).padStart(11, "0"), 124);
    head.write("ustar", 257);
    return [head, data, Buffer.alloc(-data.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** Each sheet maps addresses such as "B2" to numbers, text, or errors such as "#DIV/0!". */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (address, value) =>
    typeof value === "number"
      ? `<c r="${address}"><v>${value}</v></c>`
      : value.startsWith("#")
        ? `<c r="${address}" t="e"><v>${value}</v></c>`
        : `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const sheet = (cells) => {
    const rows = new Map();
    for (const address of Object.keys(cells)) {
      const row = address.replace(/\D/g, "");
      rows.set(row, (rows.get(row) ?? "") + cell(address, cells[address]));
    }
    return `<worksheet><sheetData>${[...rows].map(([row, xml]) => `<row r="${row}">${xml}</row>`).join("")}</sheetData></worksheet>`;
  };
  const listed = names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`);
  const targets = names.map(
    (_, k) => `<Relationship Id="r${k}" Type="${relations}/worksheet" Target="worksheets/s${k}.xml"/>`,
  );
  return zip({
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${targets.join("")}</Relationships>`,
    ...Object.fromEntries(names.map((name, k) => [`xl/worksheets/s${k}.xml`, sheet(sheets[name])])),
  });
}

export const boeing = (type, size, formats, body) =>
  `Title\n 4 1 1 2 0\n${type}   ${size}  0\n${formats}\n${body.replaceAll("/", "\n")}\n`;

export const octave = (...values) => `# Created by Octave\n${values.join("\n\n\n").replaceAll("|", "\n")}\n\n\n`;

export const OCTAVE_VALUES = [
  "# name: r|# type: double_range|# base, limit, increment|0 0.3 0.1",
  "# name: text|# type: string|# elements: 1|# length: 13|a|# name: x|b",
  "# name: f|# type: function handle|@<anonymous>|@(x) x + q|# length: 1|# name: q|# type: scalar|1",
  "# name: n|# type: int8 matrix|# ndims: 2| 2 2| 1| 3| 2| 4",
  "# name: z|# type: global complex scalar|(1,-2)",
  "# name: P|# type: permutation matrix|# size: 3|# orient: c|2|3|1",
  "# name: s|# type: struct|# ndims: 2| 1 2|# length: 1|# name: a|# type: cell|# rows: 1|# columns: 2|" +
    "# name: <cell-element>|# type: bool|1|# name: <cell-element>|# type: diagonal matrix|# rows: 2|# columns: 2|5|6",
  "# name: S|# type: sparse complex matrix|# nnz: 1|# rows: 1|# columns: 2|1 2 (0,3)",
  "# name: gap|# type: matrix|# rows: 1|# columns: 2| 1 NA",
];

/** Files that all hold [1 0 2; 0 3 0]. */
export const SAME_MATRIX = {
  "coordinate.mtx": market("matrix coordinate real general/% note/2 3 3/1 1 1/2 2 3.0/1 3 2e0"),
  "array.mtx.gz": gzipSync(market("matrix array integer general/2 3/1/0/0/3/2/0")),
  "boeing.rra": boeing("RRA", "2 3 3", "(4I2) (3I1) (1P,2D9.2)", " 1 2 3 4/121/ 1.00D+00 3.00D+00/ 2.00D+00"),
  "octave.txt": octave("# name: A|# type: matrix|# rows: 2|# columns: 3| 1 0 2| 0 3 0"),
  "dense4.mat": mat4("A", 0, 2, 3, [1, 0, 0, 3, 2, 0]),
  "sparse4.mat": mat4("A", 2, 4, 3, [1, 2, 1, 2, 1, 2, 3, 3, 1, 3, 2, 0]),
  "rows.npy": npy("<i2", [2, 3], Int16Array.of(1, 0, 2, 0, 3, 0)),
  "columns.npy": npy(">u2", [2, 3], Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 3, 0, 2, 0, 0), true),
  "half.npy": npy("<f2", [2, 3], Uint16Array.of(0x3c00, 0, 0x4000, 0, 0x4200, 0)),
  "arrays.npz": zip({ "A.npy": npy("<i8", [2, 3], BigInt64Array.of(1n, 0n, 2n, 0n, 3n, 0n)) }),
  "csr.npz": sparseNpz("csr", [2, 3], [2, 1, 3], [3], { indptr: [0, 2, 3], indices: [2, 0, 1] }),
  "csc.npz": sparseNpz("csc", [2, 3], [1, 3, 2], [3], { indptr: [0, 1, 2, 3], indices: [0, 1, 0] }),
  "coo.npz": sparseNpz("coo", [2, 3], [1, 1, 2, 2], [4], { row: [0, 1, 0, 1], col: [0, 1, 2, 1] }),
  "dia.npz": sparseNpz("dia", [2, 3], [1, 3, 9, 9, 9, 2], [2, 3], { offsets: [0, 2] }),
  "bsr.npz": sparseNpz("bsr", [2, 3], [1, 0, 0, 3, 2, 0], [3, 2, 1], { indptr: [0, 3], indices: [0, 1, 2] }),
  "table.csv": 'x,y,z\n1,0,2\n0,"3",0\n',
  "table.txt": "a 1,0 0 2\nb 0 3,0 0\n",
  "book.xlsx": workbook({ Sheet1: { A1: "Title", B3: 1, C3: 0, D3: "2", B4: 0, C4: 3, D4: 0 } }),
  "rows.json": '// rows\n[[1, 0, "2"], [0, { "re": 3, "im": 0 }, 0],]',
  "literal.txt": "A = [1 0 4/2; 0 3 0];",
  "collection.tar.gz": gzipSync(tar({ "x/README.txt": "1 2", "x/x.csv": "1,0,2\n0,3,0" })),
};
