#!/usr/bin/env bash
# Draws docs/images from the demo's simulated building. Needs bin/wallfit, Chromium, LibreOffice, Poppler and ImageMagick.
set -euo pipefail
cd "$(dirname "$0")/../../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
demo="$scratch/wallfit-demo"
mkdir -p docs/images

# keep SOURCE NAME WIDTH makes a picture small enough to live in the repository.
keep() { convert "$1" -resize "$3x>" -strip -dither None -colors 128 "PNG8:docs/images/$2.png"; }

bin/wallfit demo "$demo" >/dev/null
keep "$demo/coverage.png" coverage 1100

soffice --headless "-env:UserInstallation=file://$scratch/office" --convert-to pdf --outdir "$scratch" \
  "$demo/report.xlsx" >/dev/null
pdftoppm -png -r 90 -singlefile "$scratch/report.pdf" "$scratch/report"
keep "$scratch/report.png" report 750

bin/wallfit feed "$demo" --pictures >/dev/null
keep "$demo/feed-schematic.png" schematic 1100
keep "$demo/feed-runs-1-ground.png" cable-runs 1100
bin/wallfit grid "$demo" >/dev/null
keep "$demo/grid-1.png" grid 1100
bin/wallfit plan "$demo" --pictures=swarm >/dev/null
keep "$(find "$demo/pictures" -name 'swarm*.png' | sort | head -1)" swarm 1100

WALLFIT_LONG=1 go test ./internal/page -count 1 -run 'EachStepOfTheDemo/desktop' -screenshots "$scratch"
for step in prepare connect walk converge plan accept; do
  keep "$scratch/desktop-guide-$step.png" "$step" 1100
done
