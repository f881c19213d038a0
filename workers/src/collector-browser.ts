import { hostInBrowser } from '@slideheap/api/browser/collector-host';

addEventListener('message', ({ data }) => hostInBrowser(data).catch(reportError), { once: true });
