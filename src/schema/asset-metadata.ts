import { type AssetMetadata as Metadata, findAssetMetadata } from '../resolvers/asset-metadata.ts';
import { builder } from './builder.ts';
import { Asset } from './handles.ts';

const AssetMetadata = builder.objectRef<Metadata>('AssetMetadata').implement({
  description:
    "What the stellar.toml (SEP-1) of an issuer's home domain says of an asset. Only `domain` is checked: the rest is that domain's own claim.",
  fields: (t) => ({
    domain: t.exposeString('domain', {
      description:
        'The domain that the issuer names, and whose file lists the asset. Show it beside the name.',
    }),
    name: t.exposeString('name', { nullable: true, description: 'Its name; null if none is given.' }),
    description: t.exposeString('description', {
      nullable: true,
      description: 'What it is; null if that is not given.',
    }),
    logo: t.exposeString('logo', {
      nullable: true,
      description: 'The HTTPS URL of an image, which the gateway has not opened; null if none is given.',
    }),
    organizationName: t.exposeString('organizationName', {
      nullable: true,
      description: "The issuer's name; null if none is given.",
    }),
    organizationUrl: t.exposeString('organizationUrl', {
      nullable: true,
      description: "The HTTPS URL of the issuer's site; null if none is given.",
    }),
    fetchedAt: t.field({
      type: 'DateTime',
      description: 'When the file was last read.',
      resolve: ({ fetchedAt }) => fetchedAt!,
    }),
  }),
});

builder.objectField(Asset, 'metadata', (t) =>
  t.field({
    type: AssetMetadata,
    nullable: true,
    description:
      "What its issuer publishes; null unless the gateway has fetched, with --asset-metadata, a stellar.toml of the issuer's that lists it.",
    resolve: (asset, _, { session }) => findAssetMetadata(session, asset),
  }),
);
