import { formatCount, formatMicroseconds, formatMoment, plural } from '@slideheap/figures/units';
import type { Share } from '@slideheap/trace/events';
import {
  causeOf,
  describeCarried,
  describeGap,
  describeWait,
  purposeOf,
} from '@slideheap/trace-tools/glossary';
import type { Span } from '@slideheap/trace-tools/span';
import { printable } from '@slideheap/trace-tools/text';
import type { Recording } from './recording.js';

/** A span in words, for the tip and for the line that a screen reader speaks. */
export function describeSpan(span: Span, { nameOf, summary }: Recording): string {
  const { cycle, outcome, slowest } = span;
  const [who, name, length] = [nameOf(span.thread), printable(span.name), formatMicroseconds(span.us)];
  const when = `from ${formatMoment(span.start)}`;
  const took = `${length} ${when}${outcome === 'done' ? '' : `, ${outcome}`}`;
  const handshake = `${name} handshake of collection ${cycle}`;
  switch (span.kind) {
    case 'cycle':
      return `Collection ${cycle}: ${took}. It began because ${causeOf(name)}.`;
    case 'snooping':
      return `Snooping in collection ${cycle}: ${took}. Threads record each reference that they store.`;
    case 'handshake':
      return `The ${handshake}: ${took}. ${slowest ? `The slowest was ${nameOf(slowest)}. ` : ''}${purposeOf(span, summary.header)}`;
    case 'phase':
      return `The ${name} phase of collection ${cycle}: ${took}. ${purposeOf(span, summary.header)}`;
    case 'share': {
      const { collector, idleUs, references, sent } = span.share as Share;
      return `Collector ${collector} in a ${name} job of collection ${cycle}: ${took}. It waited ${formatMicroseconds(idleUs)} for the others, handled ${plural(references, 'reference')} and sent ${formatCount(sent)}.`;
    }
    case 'section':
      return `${who} was in the section "${name}" for ${took}.`;
    case 'wait':
      return `${who} ${describeWait(span)}: the ${handshake}, ${when}.${span.carried ? ` It carried: ${describeCarried(span.carried)}.` : ''}`;
    case 'gap':
      return `${who} went ${describeGap(span)} without a safepoint, ${when}.`;
    case 'operation':
      return `${who} took ${length} for the operation "${name}", ${when}.`;
    case 'pause':
      return `${who} was paused for ${length} by the ${handshake}, ${when}.`;
    case 'stall':
      return `${who} lost ${length} in a ${name} stall, ${when}.`;
  }
}
