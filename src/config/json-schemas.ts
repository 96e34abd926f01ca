import * as z from 'zod';
import { bookmarksFile } from './bookmarks/library';
import { configFile } from './config';
import { planFile } from './plan';

const jsonSchemaOf = (title: string, schema: z.ZodType) => ({
  title,
  ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }),
});

/** For each kind of YAML file that people write, by the name of its file in dist/schemas. */
export const jsonSchemas = {
  config: jsonSchemaOf('Zellij Agents config', configFile),
  bookmarks: jsonSchemaOf('Zellij Agents bookmarks', bookmarksFile),
  plan: jsonSchemaOf('Zellij Agents plan', planFile),
};
