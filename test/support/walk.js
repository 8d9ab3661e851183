/** Every page of a listing or a schema. */
export function pagesOf(read) {
  const pages = [read()];
  while (pages.at(-1).next) pages.push(read(pages.at(-1).next));
  return pages;
}

/** The ids that browsing reaches. `onPage` sees each page on the way. */
export function everyId(scout, onPage = () => {}) {
  const idsIn = (group) =>
    pagesOf((cursor) => scout.list({ group, cursor })).flatMap((page) => {
      onPage(page);
      return [
        ...(page.operations ?? []).map(({ id }) => id),
        ...(page.groups ?? []).flatMap(({ name }) => idsIn(name)),
      ];
    });
  return [...new Set(idsIn(undefined))];
}
