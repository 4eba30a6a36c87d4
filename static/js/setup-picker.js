// The combo box of templates/setup/parts/picker.html: type, then choose with the arrow keys and Enter, or a click.
"use strict";

class Picker {
  constructor(root) {
    this.source = root.dataset.source;
    [this.box, this.chosen] = root.querySelectorAll("input");
    this.list = root.querySelector("ul");
    this.options = [];
    this.box.addEventListener("input", () => this.typed());
    this.box.addEventListener("click", () => this.search());
    this.box.addEventListener("keydown", (event) => this.pressed(event));
    this.box.addEventListener("blur", () => this.close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
  }

  typed() {
    this.chosen.value = ""; // the server then looks for what the text names
    this.close();
    this.timer = setTimeout(() => this.search(), 150);
  }

  async search() {
    const address = new URL(this.source, location.href);
    const words = this.chosen.value ? "" : this.box.value;
    address.searchParams.set("q", words);
    const request = (this.request = backgroundFetch(address).then((answer) => answer.json()).catch(() => ({})));
    const { options } = await request;
    if (request === this.request) this.open(options, words ? 0 : -1);
  }

  open(options, active) {
    this.options = options ?? [];
    const nothing = { label: options ? "Nothing matches." : "The search failed. Reload the page." };
    this.list.replaceChildren(...(this.options.length ? this.options : [nothing]).map((each, at) => this.item(each, at)));
    this.list.hidden = false;
    this.box.setAttribute("aria-expanded", true);
    this.highlight(active);
  }

  item(option, index) {
    const item = Object.assign(document.createElement("li"), { id: `${this.list.id}_${index}`, textContent: option.label });
    if (option.value === undefined) return item;
    item.setAttribute("role", "option");
    item.append(Object.assign(document.createElement("small"), { textContent: option.note }));
    item.addEventListener("click", () => this.choose(option));
    return item;
  }

  highlight(index) {
    this.active = index;
    const items = this.list.querySelectorAll("[role=option]");
    items.forEach((item, at) => item.setAttribute("aria-selected", at === index));
    items[index]?.scrollIntoView({ block: "nearest" });
    this.box.setAttribute("aria-activedescendant", items[index]?.id ?? "");
  }

  pressed(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const option = !this.list.hidden && this.options[this.active];
    if (step) {
      event.preventDefault();
      if (this.list.hidden) this.search();
      else this.highlight(Math.max(0, Math.min(this.active + step, this.options.length - 1)));
    } else if (option && (event.key === "Enter" || event.key === "Tab")) {
      if (event.key === "Enter") event.preventDefault();
      this.choose(option);
    } else if (event.key === "Escape") {
      this.close();
    }
  }

  choose({ value, label }) {
    this.chosen.value = value;
    this.box.value = label;
    this.close();
  }

  close() {
    clearTimeout(this.timer);
    this.request = null;
    this.list.hidden = true;
    this.box.setAttribute("aria-expanded", false);
    this.box.removeAttribute("aria-activedescendant");
  }
}

document.querySelectorAll(".picker").forEach((root) => new Picker(root));

// The rule form asks for a product, category or brand, and for a slot or a count, as its chosen action needs.
for (const form of document.querySelectorAll(".rule-form")) {
  const ask = () => {
    const action = form.querySelector("[name=action]").value;
    const slot = form.elements.slot;
    slot.required = action.startsWith("pin");
    slot.options[0].text = slot.required ? "Choose a slot" : "Every slot";
    const count = form.elements.count;
    count.required = slot.disabled = slot.closest(".field").hidden = action.startsWith("at-");
    count.disabled = count.closest(".field").hidden = !count.required;
    for (const subject of ["product", "category", "brand"]) {
      const box = form.querySelector(`#id_${subject}`);
      box.disabled = box.closest(".field").hidden = !action.endsWith(subject);
    }
  };
  form.addEventListener("change", ask);
  ask();
}
