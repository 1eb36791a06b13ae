// Builds the page from plain descriptions. Text only ever becomes a text node, so no name can turn into markup.

/**
 * @typedef {{tag: string, props: Record<string, any>, children: (Tree | string)[]}} Tree
 * @typedef {Tree | string | number | false | null | undefined | Children} Child
 * @typedef {Child[]} Children
 */

/** @param {Child} child @returns {(Tree | string)[]} */
function flatten(child) {
  if (Array.isArray(child)) return child.flatMap(flatten);
  if (typeof child === 'number') return [String(child)];
  return child ? [child] : [];
}

/**
 * Describes an element, as in h('p.muted', {id: 'x'}, 'text').
 * @param {string} selector @param {Record<string, any> | null} [props] @param {Children} children @returns {Tree}
 */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split('.');
  return { tag, props: classes.length ? { class: classes.join(' '), ...props } : props ?? {}, children: flatten(children) };
}

/** @type {WeakMap<Node, Tree>} */
const shown = new WeakMap();

/**
 * Changes only what differs, so focus, scrolling and half-typed text outlive each update.
 * @param {Element} parent @param {Child} content
 */
export function render(parent, content) {
  const wanted = flatten(content);
  wanted.forEach((tree, i) => {
    const present = parent.childNodes[i];
    const node = present && fits(present, tree) ? present : [...parent.childNodes].slice(i).find((later) => keyOf(tree) && fits(later, tree));
    if (node) {
      // What stands before it goes, as moving the node itself would take its focus away.
      while (parent.childNodes[i] !== node) parent.childNodes[i].remove();
      update(node, tree);
    } else {
      parent.insertBefore(create(parent, tree), present ?? null);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/** @param {Tree | string} tree */
const keyOf = (tree) => (typeof tree === 'string' ? '' : tree.props.id ?? tree.props['data-key'] ?? '');

/** @param {Node} node @param {Tree | string} tree */
function fits(node, tree) {
  const before = shown.get(node);
  if (typeof tree === 'string') return node instanceof Text;
  return before?.tag === tree.tag && keyOf(before) === keyOf(tree);
}

/** @param {Element} parent @param {Tree | string} tree */
function create(parent, tree) {
  if (typeof tree === 'string') return new Text(tree);
  const drawn = tree.tag === 'svg' || parent instanceof SVGElement;
  const node = drawn ? document.createElementNS('http://www.w3.org/2000/svg', tree.tag) : document.createElement(tree.tag);
  update(node, tree);
  if (tree.props.autofocus) queueMicrotask(() => node.focus()); // once it is on the page
  return node;
}

/** @param {any} node @param {Tree | string} tree */
function update(node, tree) {
  if (typeof tree === 'string') {
    if (node.data !== tree) node.data = tree;
    return;
  }
  const before = shown.get(node)?.props ?? {};
  shown.set(node, tree);
  render(node, tree.children); // first, as a select needs its options before its value
  for (const name of Object.keys({ ...before, ...tree.props })) {
    const value = tree.props[name];
    if (name.startsWith('on')) node[name] = value;
    else if (name === 'checked') node.checked = value;
    else if (name === 'value' && tree.tag !== 'progress') {
      if (value !== before.value || (node !== document.activeElement && node.value !== String(value))) node.value = value ?? '';
    } else if (value === before[name]) continue;
    else if (name === 'style') node.style.cssText = value ?? '';
    else if (value === undefined || (value === false && !name.startsWith('aria-'))) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
}

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
