import { escapeControlCharacters } from '../base/text.js';
import type { Api } from '../call/api.js';
import type { Engine } from '../engine/engine.js';
import { getOverview } from '../engine/overview.js';
import { type Article, articlesOf } from './reference.js';

/** One line that Markdown shows as it is. */
export function prose(text: string): string {
  return escapeControlCharacters(text)
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]|~&]|^[#+=-]|(?<=^\d+)[.)]/g, '\\$&')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least));
}

export function code(text: string): string {
  const [fence, space] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return `${fence}${space}${escapeControlCharacters(text).replace(/\s+/g, ' ')}${space}${fence}`;
}

function article({ id, route, description, marks, parts }: Article): string[] {
  const blocks = parts.map(
    ([title, text]) => `${title}:\n\n${fenceFor(text, 3)}ts\n${escapeControlCharacters(text)}\n${fenceFor(text, 3)}`,
  );
  return [
    `### ${prose(id)}`,
    `${code(route)}${marks.length > 0 ? ` (${marks.join(', ')})` : ''}`,
    prose(description),
    ...blocks,
  ];
}

export function markdown(engine: Engine, apis: Api[]): string {
  const blocks = apis.flatMap((api) => {
    const { title, description, servers } = getOverview(api);
    const groups = articlesOf(engine, api).flatMap(([group, articles]) => [
      `## ${prose(group)}`,
      ...articles.flatMap(article),
    ]);
    return [
      `# ${prose(title)}`,
      prose(description),
      servers.length > 0 ? `Servers: ${servers.map(code).join(', ')}` : '',
      ...groups,
    ];
  });
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
