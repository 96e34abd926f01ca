export const AFTER_A_PROBLEM = 'Its messages wait until you retry one, give it a new prompt, or restart it.';
