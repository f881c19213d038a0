export default ({ struct, globalSlot, NULL }) => {
  const Note = struct('Note', { author: 'int32', value: 'int32' });
  const latest = globalSlot('latest', Note);
  return {
    operation(m, { thread, random }) {
      m.storeGlobal(latest, Note.new(m, { author: thread, value: random(100) }));
    },
    check(m, { threads }) {
      if (m.getInt(m.loadGlobal(latest), Note.author) >= threads) throw new Error('an unknown author');
    },
    teardown(m) {
      m.storeGlobal(latest, NULL);
    },
  };
};
