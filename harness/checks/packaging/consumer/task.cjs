const { isShared, registerClass } = require('slideheap');

class Page {
  visits = 0;
  visit() {
    return ++this.visits;
  }
}
registerClass(Page);

module.exports = ({ page, fails }) => {
  page.visit();
  if (fails) throw Object.assign(new RangeError('refused', { cause: page }), { code: 'E_REFUSED' });
  return new Map([
    ['pages', new Set([page])],
    ['isShared', isShared(page)],
  ]);
};
module.exports.Page = Page;
