// The options of an analysis as a form, made from its declaration.
import type { AnalysisInfo, OptionInfo } from "../src/report/catalogue";
import type { Report } from "../src/report/types";
import { formatValue, inWords, optionText } from "../src/report/values";
import { dropdown, type Input, textField } from "./controls";
import { element, fill, toolButton } from "./dom";

const UNFOLDED = 4;
/** The characters that fit in an ordinary field. */
const NARROW_TEXT = 16;
let isUnfolded = false;

export interface Form {
  node: HTMLElement;
  /** The options that differ from their defaults, as typed. */
  read(): Record<string, string>;
}

/** An empty field shows, greyed, the value that the last run used. */
function inputFor({ name, choices, defaultText }: OptionInfo, typed: string, used?: Report["options"][string]): Input {
  if (!choices) {
    const isNumeric =
      typeof used === "number" || (Array.isArray(used) && used.every((entry) => typeof entry === "number"));
    return textField(
      inWords(name),
      typed,
      (isNumeric ? formatValue(used, 4) : optionText(used)) || defaultText || "default",
    );
  }
  const listed = choices.map((value) => ({ value, text: value }));
  return dropdown(
    inWords(name),
    defaultText ? listed : [{ value: "", text: "default" }, ...listed],
    typed || defaultText,
  );
}

export function optionsForm(
  info: AnalysisInfo,
  typed: Record<string, string>,
  used: Report["options"],
  actions: HTMLElement[],
  submit: () => void,
): Form {
  const inputs = info.options.map((option) => inputFor(option, typed[option.name] ?? "", used[option.name]));
  const isWide = (name: string, choices?: string[]): boolean =>
    !choices && (typed[name] || optionText(used[name])).length > NARROW_TEXT;
  const fields = info.options.map(({ name, description, expects, choices }, k) =>
    element(
      "div",
      {
        class: isWide(name, choices) ? "field wide" : "field",
        "data-option": name,
        title: `${description} Takes ${expects}.`,
      },
      choices && element("label", {}, inWords(name)),
      inputs[k],
    ),
  );
  const more = toolButton("", "Show or hide the other options", () => {
    isUnfolded = !isUnfolded;
    fold();
  });
  function fold(): void {
    fields.forEach((field, k) => (field.hidden = !isUnfolded && k >= UNFOLDED && !typed[info.options[k].name]));
    fill(more, isUnfolded ? "Fewer options" : "More options").setAttribute("aria-expanded", String(isUnfolded));
  }
  fold();
  const node = element(
    "div",
    { class: "form", role: "form", "aria-label": "Options" },
    ...fields,
    element("div", { class: "actions" }, ...actions, fields.length > UNFOLDED && more),
  );
  inputs.forEach(
    (input, k) =>
      info.options[k].choices ?? input.addEventListener("keydown", ({ key }) => key === "Enter" && submit()),
  );
  const isSet = ({ name, choices, defaultText }: OptionInfo, text: string): boolean =>
    text !== "" && !(choices && text === defaultText && !typed[name]);
  const read = (): Record<string, string> =>
    Object.fromEntries(
      info.options.flatMap((option, k) =>
        isSet(option, inputs[k].value.trim()) ? [[option.name, inputs[k].value.trim()]] : [],
      ),
    );
  return { node, read };
}
