FROM node:22-slim AS build
WORKDIR /app
COPY . .
# `npm ci` also builds dist/. The devDependencies are then removed, because the ones that it needs are bundled.
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
USER node
ENV OPENAPI_SCOUT_HTTP=0.0.0.0:3000
EXPOSE 3000
ENTRYPOINT ["node", "dist/cli.cjs"]
