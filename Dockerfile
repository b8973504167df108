# Untested: this image has not been built or run yet.
FROM node:24-slim AS build
WORKDIR /app
COPY . .
# The image has its own Node, so the packaged one goes.
RUN npm ci && npm prune --omit=dev --ignore-scripts && rm -rf node_modules/node-linux-* node_modules/.bin/node

FROM node:24-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/prisma/migrations prisma/migrations
RUN install --directory --owner=node --group=node /data
USER node
# Without DATABASE_URL, the embedded PostgreSQL keeps its files in /data.
ENV SEXTANT_HOST=0.0.0.0 SEXTANT_DATA_DIR=/data
VOLUME /data
EXPOSE 4000
ENTRYPOINT ["node", "/app/bin/sextant.js"]
