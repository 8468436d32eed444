# From the root of the checkout: docker build -f deploy/Dockerfile -t emcluster .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.*.props ./
COPY src src
RUN dotnet publish src/EmCluster.Cli --use-current-runtime --no-self-contained -p:RunAnalyzers=false -o /app && mkdir /data

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /data /data
USER 1654
# Beyond loopback a node refuses to start without EMCLUSTER_API_KEY.
ENV EMCLUSTER_URLS=http://*:8080 EMCLUSTER_DATA=/data
EXPOSE 8080 11111
ENTRYPOINT ["dotnet", "/app/EmCluster.Cli.dll"]
CMD ["serve"]
