# Run `npm run build` first. test/cluster/image.ts packs the same files without Docker.
FROM node:24-slim
COPY dist /app
WORKDIR /app
USER 65532:65532
ENV NODE_ENV=production
EXPOSE 8080 9090
ENTRYPOINT ["node", "/app/avails.js"]
