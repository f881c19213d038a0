/** The input is no trace that can be read. The message is one line, and follows the file's name. */
export class TraceFileError extends Error {}
