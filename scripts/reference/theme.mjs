import { MarkdownTheme } from 'typedoc-plugin-markdown';

/** Shows a function as its signature and its comment. The usual theme repeats each parameter and result in a table. */
export class BriefTheme extends MarkdownTheme {
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { partials } = context;
    partials.inheritance = () => '';
    partials.signature = (signature, { headingLevel }) =>
      [
        partials.signatureTitle(signature),
        signature.comment && partials.comment(signature.comment, { headingLevel }),
      ]
        .filter(Boolean)
        .join('\n\n');
    return context;
  }
}
