// An operation allocates 40 MB of garbage, and then says so.
import { writeSync } from 'node:fs';

export default ({ arrayOf }) => {
  const Numbers = arrayOf('int32');
  return {
    operation(m) {
      for (let i = 0; i < 10_000; i++) Numbers.new(m, 1000);
      writeSync(2, 'churned\n');
    },
  };
};
