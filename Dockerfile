FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.* .editorconfig README.md ./
COPY src src
RUN dotnet publish src/SagaLedger.Cli --configuration Release --output /app -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# For the health check.
RUN apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
ENV PATH=/app:$PATH BIND=0.0.0.0:3068
USER $APP_UID
EXPOSE 3068
HEALTHCHECK --interval=5s --timeout=5s --start-period=30s CMD curl -fsS http://127.0.0.1:3068/_/healthcheck
ENTRYPOINT ["sagaledger"]
CMD ["serve"]
