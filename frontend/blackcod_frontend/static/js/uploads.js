// Files that the reader chose, as the API takes them inside a JSON body.

import { Refusal } from "./server.js";

// The server's limit on a request, of which Base64 leaves three quarters for the files.
const MOST_BYTES = 37_000_000;

/** A File as `{name, base64}`. Its bytes go as they are, since only the server can tell their encoding. */
export function uploadOf(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split(";base64,")[1] ?? "" });
    reader.onerror = () => reject(new Refusal(422, { detail: `${file.name}: ${reader.error.message}` }));
    reader.readAsDataURL(file);
  });
}

/** Every file chosen in an `<input type="file">`. Throws a Refusal where they are too large to send. */
export async function uploadsIn(input) {
  const files = [...input.files];
  if (files.reduce((bytes, file) => bytes + file.size, 0) > MOST_BYTES) {
    throw new Refusal(413, { detail: `The files are over the limit of ${MOST_BYTES / 1e6} MB.` });
  }
  return Promise.all(files.map(uploadOf));
}
