// Swagger UI, on this server's own description.

// Swagger UI puts a link inside each operation's button, which screen readers cannot make sense of.
const plainPaths = ({ React }) => ({ components: { DeepLink: ({ text }) => React.createElement("span", null, text) } });

window.SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  // The default would send the description's address to another host.
  validatorUrl: null,
  deepLinking: true,
  plugins: [plainPaths],
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false,
  requestInterceptor(request) {
    // So that a reader who is signed in can try a change without a token.
    const { csrf } = document.body.dataset;
    if (csrf && request.method !== "GET") request.headers["X-CSRF-Token"] = csrf;
    return request;
  },
});
