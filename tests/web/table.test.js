import assert from "node:assert/strict";
import { test } from "node:test";
import { TwoReadings, isCells, readTable, withTable } from "../../www/playground/table/table.js";

const read = (text, choices) =>
  withTable(
    "",
    readTable(text, (word) => word !== "sin", choices),
    [0, 0],
  );

test("a table gives the same lists however it was saved", () => {
  for (const text of [
    "t,v\n0,1250.5\n1,-2\n",
    "t;v\r\n0;1.250,5\r\n1;−2\r\n",
    'Readings in March\n\nt (s),"v [m/s]"\n0,"1,250.5"\n\n1,-2.0\n,\n',
    "t,v\ns,m/s\n0,1250.5\n1,-2",
    "sep=|\nt|v\n0| 1 250.5 \n1|-2e0",
    "t\tv\n0%\t$1250.50\n100%\t-$2.00",
  ])
    assert.equal(
      read(text).replace(/^# Left out of the table: row \d\n/, ""),
      "let t = [0, 1]\nlet v = [1250.5, -2]\n",
      text,
    );
  assert.equal(read("mass\n1,5\n2\n"), "let mass = [1.5, 2]\n");
});

test("headers become free names, and what is left out is said", () => {
  assert.equal(
    read("item,sin,unit cost,unit-cost,\nbolt,1,2,3,4\nnut,5,6,7,8\nTotal,6,8,10,12"),
    "# Left out of the table: row 4, item\nlet sin_data = [1, 5]\nlet unit_cost = [2, 6]\nlet unit_cost_data = [3, 7]\nlet column_5 = [4, 8]\n",
  );
});

test("a doubtful table is refused at its cell", () => {
  for (const [text, message] of [
    ["a;b\n1,250;2\n3;4", /row 2 of a holds 1,250/],
    ["a,b\n1,2\nn/a,3\n4,5", /row 3 of a holds "n\/a"/],
    ["a;b\n1,5;2.5\n3;4", /decimal point and others a decimal comma/],
    ["a,b\n1,5,2\n3,4", /row 2 has more cells/],
    ["a,b\n1,\n2,3\n4,5", /row 2 of b is empty/],
    ["a,b\nn/a,1\n2,3\n4,5", /row 2 of a holds "n\/a"/],
    ["a,b\nn/a,n/a\n2,3\n4,5", /row 2 of a holds "n\/a"/],
    ["item,b\nbolt,\nnut,3\npin,5", /row 2 of b is empty/],
    ["item,b\nbolt,1\nnut,3\npin,", /row 4 of b is empty/],
    ["1,\n2,3\n4,5", /row 1 of column 2 is empty/],
    ["a,b\n1,2\n#N/A,3\n4,5", /row 3 of a holds "#N\/A"/],
    ["a\n#DIV/0!\n1\n2", /row 2 of a holds "#DIV/],
    ["a\n1\n\n2", /row 3 of a is empty/],
    ["a,b\n1 2,3\n4,5", /row 2 of a holds "1 2"/],
    ["a,b\n(12),3\n(4),5", /row 2 of a holds "\(12\)"/],
    ["a,b\nc,d", /no row of numbers/],
  ])
    assert.throws(() => read(text), message);
});

test("no row is lost to its label, and no table to a column of dates", () => {
  for (const [text, lists] of [
    ["#,a\n#1,5\n#2,6", "# Left out of the table: #\nlet a = [5, 6]\n"],
    ["# from the lab\na,b\n1,2", "# Left out of the table: row 1\nlet a = [1]\nlet b = [2]\n"],
    ["day;a\n01.02.2024;1,5\n02.02.2024;2", "# Left out of the table: day\nlet a = [1.5, 2]\n"],
    [
      "item,2021,2022\nbolt,1,2\nnut,3,4",
      "# Left out of the table: item\nlet column_2021 = [1, 3]\nlet column_2022 = [2, 4]\n",
    ],
    ["year,a\n2021,2\n2022,4", "let year = [2021, 2022]\nlet a = [2, 4]\n"],
    ["item,a\nbolt,1\nnut,3\nTotal cost,4", "# Left out of the table: row 4, item\nlet a = [1, 3]\n"],
    ["a,b\n1.250,2.125\n3.500,4", "let a = [1.25, 3.5]\nlet b = [2.125, 4]\n"],
  ])
    assert.equal(read(text), lists, text);
});

test("a table with two readings gives whichever is picked", () => {
  for (const [text, ...lasts] of [
    ["price\n1.250 €\n980 €", "price = [1.25, 980]", "price = [1250, 980]"],
    ["a;b\n2;1,250\n4;3", "b = [1250, 3]", "b = [1.25, 3]"],
    ["grade,a\nGood,1\nAverage,2\nPoor,3", "a = [1, 3]", "a = [1, 2, 3]"],
    ["item,a\nbolt,1\nnut,3\nTotal cost,9", "a = [1, 3]", "a = [1, 3, 9]"],
    ["2021\n5\n6", "column_2021 = [5, 6]", "column_1 = [2021, 5, 6]"],
    ["t\t1\t2\nv\t3\t4", "v = [3, 4]", "column_3 = [2, 4]"],
  ]) {
    const picks = (error) => {
      assert.ok(error instanceof TwoReadings && error.rows.length > 0, text);
      assert.deepEqual(
        error.options.map(({ choices }) => read(text, choices).split("let ").at(-1).trim()),
        lasts,
      );
      return true;
    };
    assert.throws(() => read(text), picks, text);
  }
});

test("a pasted problem is not taken for cells", () => {
  assert.ok(isCells("t\tv\n1\t2") && isCells("t\n1\n2") && isCells("t\tv\nn/a\t\n1\t2"));
  for (const text of ["max\t3x\nx\t<=\t4", "minimize x\n1\n2 <= x", "1\n2", "x\ty"]) assert.ok(!isCells(text), text);
});
