import assert from "node:assert/strict";
import { assertRefused, decode, readRows } from "../support/files";

// prettier-ignore
const CLEAN = [[1.5, -2], [1000, 4]];

describe("tables", () => {
  const forms = {
    commas: "1.5, -2\n1000, 4",
    "tabs, with blank lines and trailing delimiters": "\n1.5\t-2\t\n\t\t\n1000\t4\t\n",
    "spaces and Fortran's exponents": "  1.5D0  -2.\n  1.0D+03  4",
    "semicolons with decimal commas": "sep=;\n1,5;−2\n1000;4,0",
    "spaces with decimal commas": "1,5 -2\n1000 4",
    "quoted decimal commas": '"1,5",-2\n1000,4',
    "thousands under a decimal comma": "1,5;-2\n1.000,00;4",
    "thousands under a decimal point": '1.5,-2\n"1,000.0",4',
    "thousands parted by narrow spaces": "1,5;-2\n1\u202f000;4",
    "a title, a header and units": "Plant of order 2\nExported,2024-05-01\nx1,x2\n-,m/s\n1.5,-2\n1000,4",
    "a title with a number": "Order 2 model\n1.5 -2\n1000 4",
    "a header of i and j": "i,j\n1.5,-2\n1000,4",
    "comments and a closing remark": "# one\n% two\n1.5,-2\n1000,4\nEnd of data",
    "row labels": ",x,y\nmode 1,1.5,-2\nmode 2,1000,4",
    "row labels under numbered columns": ";1;2\nfirst row;1,5;-2\nsecond row;1000;4",
    "an empty first column": ",1.5,-2\n,1000,4",
    "the index of pandas": ",0,1\n0,1.5,-2\n1,1000,4",
    "what pandas prints": "   0   1\n0  1.5  -2\n1  1000  4",
    "a titled index": "id,a,b\n1,1.5,-2\n2,1000,4",
    "R's write.csv": '"","V1","V2"\n"1",1.5,-2\n"2",1000,4',
    "R's write.table": '"V1" "V2"\n"1" 1.5 -2\n"2" 1000 4',
    "what R prints": "  [,1] [,2]\n[1,] 1.5 -2\n[2,] 1000 4",
    "what NumPy prints": "[[ 1.5e+00 -2.0e+00]\n [ 1.0e+03  4.0e+00]]",
    Markdown: "| a | b |\n|---|---|\n| 1.5 | -2 |\n| 1000 | 4 |",
    "Windows-1252": Buffer.from("Gr\xf6\xdfe;Ma\xdf\n1,5;\x962\n1000;4", "latin1"),
  };
  for (const [title, text] of Object.entries(forms)) {
    it(`reads ${title}`, async () => assert.deepEqual(await readRows(text), CLEAN));
  }

  it("reads complex entries as MATLAB, Python and Julia print them", async () => {
    const texts = [
      "1+2i,0-3i",
      " (1+2j)  (0+-3j)",
      "1.0000 + 2.0000i   0.0000 - 3.0000i",
      "1.0 + 2.0im\t-3im",
      "1,0+2i;-3j",
    ];
    // prettier-ignore
    for (const text of texts) assert.deepEqual(await readRows(text), [[[1, 2], [0, -3]]], text);
  });

  it("reads a single entry, row or column", async () => {
    assert.deepEqual(await readRows("7"), [[7]]);
    assert.deepEqual(await readRows("0,1"), [[0, 1]]);
    assert.deepEqual(await readRows("b\n0\n1\n"), [[0], [1]]);
  });

  it("says what it decided", async () => {
    const notes = async (text) => (await decode(text))[0].notes.join(" ");
    assert.match(await notes("x,y\n1,2"), /text above/);
    assert.match(await notes("a,1\nb,2"), /row labels/);
    assert.match(await notes("1,234;5,678"), /decimal marks/);
    assert.match(await notes("0,1\n2,3\n4,5"), /taken as entries/);
    assert.match(await notes("0,1,2\n1.5,0,0\n0,1,0\n0,0,1"), /column numbers and left out/);
    assert.match(await notes("x,y,z\n1,2,\n3,4,"), /No entries stand under "z"/);
  });

  // prettier-ignore
  const faults = [
    ["1,2\n3", /1 entries, but the others have 2/, [2, 1]],
    ["1,,3\n4,5,6", /missing/, [1, 3]],
    [",2,3\n4,5,6\n7,8,9", /missing/, [1, 1]],
    ["x,2\n3,4", /"x" is not a number/, [1, 1]],
    ["x,2,3\n4,5,6\n7,8,9", /"x" is not a number/, [1, 1]],
    ["1,2\n3,4\nx,y", /"x" is not a number/, [3, 1]],
    ["1.2.3\n4\n5", /"1.2.3" is not a number/, [1, 1]],
    ["5%,1\n6%,2", /"5%" is not a number/, [1, 1]],
    ["1, 0x10", /"0x10" is not a number/, [1, 4]],
    ["1,(5)", /"\(5\)" is not a number/, [1, 3]],
    ["NaN,NaN\n1,2", /not a finite/, [1, 1]],
    ["#N/A,1\n1,2", /not a finite/, [1, 1]],
    ["1,1e999", /not a finite/, [1, 3]],
    ["1,234\t5\n6\t7", /ambiguous/, [1, 1]],
    ["1,5;2.25", /decimal commas/, [1, 5]],
    ["a,1,2\nb,3,4\nTotal,4,6", /Totals/, [3, 1]],
    ["A\n1,2\nB\n3,4", /one matrix/, [3, 1]],
    ["only,words", /no table of numbers/, [1, 1]],
  ];
  for (const [text, pattern, place] of faults) {
    it(`refuses ${JSON.stringify(text)}`, () => assertRefused(text, pattern, { place }));
  }
});
