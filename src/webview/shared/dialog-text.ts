import MarkdownIt from 'markdown-it';
import { neutraliseControls } from '../../common/text';

// The person approves what they read. A link would hide its target, and a reference all of its line.
const markdown = new MarkdownIt({ html: false, breaks: true }).disable(['image', 'link', 'autolink', 'reference']);

/** Characters that move the cursor or reorder a line are shown, so that a command reads as it will run. */
export const visibleText = (text: string): string => neutraliseControls(text).replace(/\p{Bidi_Control}/gu, '\ufffd');

export const renderPlan = (text: string): string => markdown.render(visibleText(text));

/** A line that spans a wide pane would wrap several times on a card. */
export const withShortRules = (screen: string): string =>
  screen.replace(/([\u2500-\u259f])\1{24,}/g, (rule) => rule.slice(0, 24));
