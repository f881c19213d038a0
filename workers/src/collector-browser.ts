import { hostInBrowser } from '@slideheap/api/platform/browser/office';

addEventListener('message', ({ data }) => hostInBrowser(data).catch(reportError), { once: true });
