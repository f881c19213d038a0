/** The script of the page that `slideheap trace view` writes. */

import { byId } from '@slideheap/charts/browser/dom';
import { followTheme } from '@slideheap/charts/browser/theme';
import { keepInAddress } from './address.js';
import { showCharts } from './charts.js';
import { connectControls } from './controls.js';
import { followChoices, showOverview } from './panels.js';
import { loadRecording } from './recording.js';
import { ViewState } from './state.js';
import { Timeline } from './timeline.js';

followTheme();
try {
  const recording = await loadRecording();
  const state = new ViewState(recording);
  document.querySelector('main')?.removeAttribute('hidden');
  document.addEventListener('themechange', () => state.changed());
  keepInAddress(recording, state);
  showOverview(recording, state);
  followChoices(recording, state);
  new Timeline(recording, state);
  showCharts(recording, state);
  connectControls(recording, state);
} catch (error) {
  byId('facts').textContent = `This page is damaged, or the browser is too old for it: ${error}`;
  throw error;
}
