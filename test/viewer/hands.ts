// The same acts by mouse, and by keyboard alone.
import type { Locator, Page } from "playwright-core";

const MOST_TABS = 200;

/** Goes there with Tab or Shift+Tab, so it fails for a control that the keyboard cannot reach. */
async function tabTo(page: Page, target: Locator) {
  const element = await target.elementHandle();
  for (let presses = 0; presses < MOST_TABS; presses++) {
    const key = await element.evaluate((own) => {
      if (own === document.activeElement) return undefined;
      return document.activeElement.compareDocumentPosition(own) & Node.DOCUMENT_POSITION_FOLLOWING
        ? "Tab"
        : "Shift+Tab";
    });
    if (!key) return;
    await page.keyboard.press(key);
  }
  throw new Error(`${target} cannot be reached by keyboard`);
}

export function handsOn(page: Page, way: "mouse" | "keyboard") {
  const named = (label: string) => page.getByLabel(label, { exact: true }).filter({ visible: true });
  const reach = (target: Locator) => (way === "mouse" ? target.click() : tabTo(page, target));
  async function activate(target: Locator, key = "Enter") {
    await reach(target);
    if (way === "keyboard") await page.keyboard.press(key);
  }
  return {
    way,
    activate,
    press: (name: string | RegExp) => activate(page.getByRole("button", { name, exact: true })),
    async type(label: string, text: string, endKey = "Tab") {
      await reach(named(label));
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
      await page.keyboard.press(endKey);
    },
    /** By keyboard, an option is found by its first letters. */
    async choose(label: string, start: string) {
      if (way === "keyboard") return tabTo(page, named(label)).then(() => page.keyboard.type(start));
      const texts = await named(label).locator("option").allTextContents();
      await named(label).selectOption({ index: texts.findIndex((text) => text.startsWith(start)) });
    },
    /** Between two points of an element, given as shares of its width and height. */
    async drag(target: Locator, from: number[], to: number[]) {
      await target.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await target.boundingBox();
      await page.mouse.move(x + from[0] * width, y + from[1] * height);
      await page.mouse.down();
      await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 2 });
      await page.mouse.up();
    },
  };
}

export type Hands = ReturnType<typeof handsOn>;
