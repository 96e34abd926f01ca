import { gemini } from '../support/clis/gemini';
import { matrixOf } from './matrix';

matrixOf(gemini);
