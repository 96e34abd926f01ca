import MarkdownIt from 'markdown-it';

// Agents' text is untrusted: no HTML, no images, which would be fetched, and no link that is not to the web.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true }).disable('image');
markdown.validateLink = (url) => /^(?:https?|mailto):/i.test(url);
// Otherwise "main.rs" and "setup.py" are taken for web sites.
markdown.linkify.set({ fuzzyLink: false });

export const renderMarkdown = (text: string): string => markdown.render(text);
