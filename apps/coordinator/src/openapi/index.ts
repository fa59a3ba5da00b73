import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '@cachesweep/engine';
import { specSchema } from '@cachesweep/model';
import { ref, type Schema } from './json-schema';
import { OPERATIONS, type Operation } from './operations';
import { SCHEMAS } from './schemas';

type Paths = Record<string, Record<string, Schema>>;

const GUARDED = {
  401: 'The token is missing or wrong',
  403: 'Without a token, only localhost and its own pages may call',
};
const LIMITED = {
  400: 'The call is wrong, and `detail` says what to change',
  429: 'That is more calls than --max-rate',
};

/** Serves the OpenAPI document and its page at /docs. It must come before the routes. */
export async function documentApi(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'cachesweep', version: VERSION, description: 'Errors are application/problem+json.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }, {}],
    },
    transformObject: (given) => completed((given as { openapiObject: Schema }).openapiObject),
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    uiConfig: { layout: 'BaseLayout', requestInterceptor: withPagesToken },
  });
}

/** It runs in the browser, from its text, so it may use nothing from outside its body. */
function withPagesToken<Request extends { url?: string; headers?: Record<string, string> }>(
  request: Request,
): Request {
  const token = sessionStorage.getItem('cachesweep-token');
  const isOurs = new URL(request.url!, location.href).origin === location.origin;
  if (token === null || !isOurs || request.headers?.Authorization) return request;
  // A header holds bytes.
  const Authorization = `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}`;
  return { ...request, headers: { ...request.headers, Authorization } };
}

function completed(document: Schema): Schema {
  const paths = Object.entries(document.paths as Paths).map(([path, methods]) => {
    const operations = Object.entries(methods).flatMap(([method, declared]) => {
      const operation = OPERATIONS[`${method} ${path}`];
      return method === 'head'
        ? []
        : [[method, { ...declared, ...(operation && fieldsOf(operation, path)) }]];
    });
    return [path, Object.fromEntries(operations)];
  });
  const components = { ...(document.components as Schema), schemas: { ...SCHEMAS, Spec: specSchema } };
  return { ...document, paths: Object.fromEntries(paths), components };
}

function fieldsOf(
  { id, body, status = 200, answer, gives, refusals, isOpen }: Operation,
  path: string,
): Schema {
  const forms = Array.isArray(gives) ? gives : gives && [['application/json', gives]];
  const content = forms && Object.fromEntries(forms.map(([type, schema]) => [type, { schema }]));
  const problems = Object.entries({
    ...(path.startsWith('/v1/') && LIMITED),
    ...(!isOpen && GUARDED),
    ...refusals,
  }).map(([code, description]) => [
    code,
    { description, content: { 'application/problem+json': { schema: ref('Problem') } } },
  ]);
  return {
    operationId: id,
    ...(isOpen && { security: [] }),
    ...(body && { requestBody: { required: true, content: body } }),
    responses: { [status]: { description: answer, content }, ...Object.fromEntries(problems) },
  };
}
