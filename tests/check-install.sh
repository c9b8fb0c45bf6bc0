#!/usr/bin/env bash
# Installs the last commit as a user would, outside the checkout: clones it, packs it, runs the tool on a CNVkit file,
# and builds the example of docs/library.md against the library's package. Needs git, Python and the .NET SDK.
set -euo pipefail
umask 022

checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git -c advice.detachedHead=false clone --quiet "file://$checkout" clone
# A version of its own, so that no package cached from an earlier check can stand in for this one.
version=0.0.0-check$(date +%s)
dotnet pack clone --output packages --verbosity quiet -p:Version="$version" -p:RunAnalyzers=false
awk '/^```csharp/ { inside = 1; next } inside && /^```/ { exit } inside' clone/docs/library.md > example.cs
rm -rf clone

dotnet tool install clusterseg --version "$version" --source packages --tool-path tool
[[ $(tool/clusterseg --version) == "$version"* ]]

awk 'BEGIN {
  print "chromosome\tstart\tend\tgene\tlog2\tdepth\tweight"
  for (i = 0; i < 200; i++) {
    printf "chr1\t%d\t%d\t-\t%.3f\t100\t1\n", i * 1000, (i + 1) * 1000, (i >= 120) + 0.1 * sin(i * i)
  }
}' > tumour.cnr
printf 'tumour\tchr1\t%s\t%s\t%s\n' 1 120000 120 120001 200000 80 > expected
segments_with() {
  rm -rf results
  "$@" run tumour.cnr --out=results
  "$@" export results --format seg | cut -f 1-5 | tail -n +2 | diff expected -
}

# Only a whole run records a start-up profile, and the next one plays it. That needs a second core.
tool=(env XDG_DATA_HOME="$scratch/data" tool/clusterseg)
"${tool[@]}" run --help > /dev/null
"${tool[@]}" run tumour.cnr --dry-run > /dev/null
[[ ! -e data ]]
segments_with "${tool[@]}"
[[ -s data/clusterseg/startup.profile || $(nproc) == 1 ]]
segments_with "${tool[@]}"

# Any user can run the installation, and it needs no other .NET runtime.
[[ $(stat --dereference --format %a tool/clusterseg) == 755 ]]
if ((EUID == 0)); then
  chmod 755 .
  install -d -o nobody other-user
  (cd other-user && setpriv --reuid nobody --regid nogroup --clear-groups env --ignore-environment DOTNET_ROOT=/absent \
    ../tool/clusterseg run ../tumour.cnr --out results)
fi

# Through a link of another name, the help still shows the command's own.
ln -s tool/clusterseg alias
[[ $(./alias run --help) == *$'Usage:\n  clusterseg run'* ]]

# This platform must have been given the precompiled package, and the others must have a portable one that works.
[[ -n $(find tool -name clusterseg.r2r.dll) ]]
python3 -m zipfile --extract "packages/clusterseg.any.$version.nupkg" portable
segments_with dotnet portable/tools/*/any/clusterseg.dll

mkdir example
mv example.cs example/Program.cs
cat > example/example.csproj <<EOF
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net11.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <NuGetAudit>false</NuGetAudit>
    <RestoreAdditionalProjectSources>$scratch/packages</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="ClusterSegmentation.Inference" Version="[$version]" />
  </ItemGroup>
</Project>
EOF
dotnet run --project example | grep .
rm -rf "${NUGET_PACKAGES:-$HOME/.nuget/packages}/clustersegmentation.inference/$version"

echo "The tool and the library install and run."
