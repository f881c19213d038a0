// A browser gives shared memory only to a page that is served with these. `vite preview` sends them too.
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default { server: { headers } };
