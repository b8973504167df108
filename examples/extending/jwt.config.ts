// Puts JSON Web Tokens in front of the whole API, and adds a field that depends on who asks.
//   JWT_SECRET=… npx sextant --config examples/extending/jwt.config.ts
import {
  createInlineSigningKeyProvider,
  type JWTExtendContextFields,
  useJWT,
} from '@graphql-yoga/plugin-jwt';
import { type Context, defineConfig } from 'stellar-sextant';

const secret = process.env.JWT_SECRET;
if (!secret) throw new Error('Set JWT_SECRET to the secret that signs your tokens.');

const userOf = (context: Context & { jwt?: JWTExtendContextFields }) => context.jwt!.payload.sub as string;

export default defineConfig({
  plugins: [
    useJWT({
      signingKeyProviders: [createInlineSigningKeyProvider(secret)],
      tokenVerification: { algorithms: ['HS256'] },
    }),
  ],
  extend(builder) {
    builder.queryField('me', (t) =>
      t.string({
        description: 'The subject of the token.',
        resolve: (_root, _args, context) => userOf(context),
      }),
    );
  },
});
