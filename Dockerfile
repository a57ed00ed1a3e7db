FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.* .editorconfig README.md ./
COPY src src
RUN dotnet publish src/SagaLedger.Cli --configuration Release --output /app -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH BIND=0.0.0.0:3068
USER $APP_UID
EXPOSE 3068
# It reads BIND and TLS_CERT, so give the server those as variables rather than as flags.
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["sagaledger", "healthcheck"]
ENTRYPOINT ["sagaledger"]
CMD ["serve"]
