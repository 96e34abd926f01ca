import { claude } from '../support/clis/claude';
import { matrixOf } from './matrix';

matrixOf(claude);
