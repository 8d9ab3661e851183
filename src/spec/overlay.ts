import { asObject } from '../base/json.js';
import { invalidSpecError } from './errors.js';

/** Overlay Specification 1.0.x. `1` and `1.0` are accepted too, since YAML reads an unquoted 1.0 as the number 1. */
const SUPPORTED_VERSION = /^1(?:\.0(?:\.\d+)?)?$/;

/** An OpenAPI Overlay: a list of changes to a spec. */
export interface Overlay {
  /** What messages call it. */
  name: string;
  actions: OverlayAction[];
}

export interface OverlayAction {
  /** A JSONPath expression (RFC 9535). */
  target: string;
  update?: unknown;
  remove?: boolean;
}

/** Checks that a parsed document is an overlay, and returns its actions. */
export function readOverlay({ name, document }: { name: string; document: unknown }): Overlay {
  const { overlay: version, actions } = asObject(document);
  if (!SUPPORTED_VERSION.test(String(version)) || !Array.isArray(actions)) {
    throw invalidSpecError(
      `${name} is not an OpenAPI Overlay 1.0 document.`,
      'It needs "overlay: 1.0.0" and a list of "actions".',
    );
  }

  return { name, actions: actions.map((action, index) => readAction(action, index + 1, name)) };
}

function readAction(action: unknown, actionNumber: number, overlayName: string): OverlayAction {
  const { target, update, remove } = asObject(action);
  if (remove !== undefined && typeof remove !== 'boolean') {
    throw invalidSpecError(
      `${overlayName}: "remove" of action ${actionNumber} is neither true nor false.`,
      'Write it without quotes.',
    );
  }

  const hasUpdateOrRemove = update !== undefined || remove !== undefined;
  if (typeof target !== 'string' || !hasUpdateOrRemove) {
    throw invalidSpecError(
      `${overlayName}: action ${actionNumber} is incomplete.`,
      'An action needs a "target", and "update" or "remove: true".',
    );
  }

  return { target, update, remove: remove === true };
}
