// Swagger UI, on this server's own description.

window.SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  // The default would send the description's address to another host.
  validatorUrl: null,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false,
  requestInterceptor(request) {
    // So that a reader who is signed in can try a change without a token.
    const { csrf } = document.body.dataset;
    if (csrf && request.method !== "GET") request.headers["X-CSRF-Token"] = csrf;
    return request;
  },
});
