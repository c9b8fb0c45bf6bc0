# From the repository's root:  docker build --file docker/Dockerfile --tag clusterseg .
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:11.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/runtime-deps:11.0

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY .editorconfig Directory.* ./
COPY src src
RUN dotnet publish src/ClusterSegmentation.Cli --configuration Release --use-current-runtime --self-contained --output /app \
    --disable-build-servers -p:PublishReadyToRun=true -p:PublishReadyToRunComposite=false -p:RunAnalyzers=false

FROM ${RUNTIME_IMAGE}
COPY --from=build /app /app
COPY docker/first-start docker/healthcheck docker/until-complete /usr/local/bin/
# A new named volume takes the owner of the folder that it covers. 1654 is the user "app" of the .NET images.
RUN chmod 755 /usr/local/bin/first-start /usr/local/bin/healthcheck /usr/local/bin/until-complete \
    && ln -s /app/clusterseg /usr/local/bin/clusterseg \
    && install -d -o 1654 -g 1654 /results /secrets/coordinator /secrets/worker /secrets/database
USER 1654:1654
WORKDIR /results
EXPOSE 7440
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s CMD ["healthcheck"]
ENTRYPOINT ["clusterseg"]
CMD ["--help"]
