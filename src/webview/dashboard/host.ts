import type { FromDashboard } from '../../pages/dashboard';
import { connectToHost } from '../shared/host';
import type { Kept } from './state';

export const { tellHost, saved, save } = connectToHost<FromDashboard, Kept>();
